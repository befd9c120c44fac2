<!--
  Nav2 behaviour tree for hstar's plugin on Humble, whose actions have no error codes. So the robot
  stands still after every failure to plan, until a plan succeeds or the goal is cancelled. The
  controller's failures get the usual recoveries.
-->
<root main_tree_to_execute="WaitWhenBlocked">
  <BehaviorTree ID="WaitWhenBlocked">
    <RecoveryNode name="TryAgain" number_of_retries="6">
      <RecoveryNode name="WaitWhileBlocked" number_of_retries="2000000000">
        <!-- A failed plan halts this sequence, and so stops the controller. -->
        <PipelineSequence name="PlanAndFollow">
          <RateController hz="1.0">
            <Sequence>
              <SetBlackboard output_key="has_plan" value="no"/>
              <ComputePathToPose planner_id="GridBased" goal="{goal}" path="{path}"/>
              <SetBlackboard output_key="has_plan" value="yes"/>
            </Sequence>
          </RateController>
          <RecoveryNode name="Follow" number_of_retries="1">
            <FollowPath controller_id="FollowPath" path="{path}"/>
            <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
          </RecoveryNode>
        </PipelineSequence>
        <BlackboardCheckString value_A="{has_plan}" value_B="no" return_on_mismatch="FAILURE">
          <Wait wait_duration="1"/>
        </BlackboardCheckString>
      </RecoveryNode>
      <ReactiveFallback name="UnlessTheGoalChanges">
        <GoalUpdated/>
        <RoundRobin name="NextRecovery">
          <Sequence name="ClearBothCostmaps">
            <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
            <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
          </Sequence>
          <Spin spin_dist="1.57"/>
          <Wait wait_duration="5"/>
          <BackUp backup_dist="0.30" backup_speed="0.05"/>
        </RoundRobin>
      </ReactiveFallback>
    </RecoveryNode>
  </BehaviorTree>
</root>
