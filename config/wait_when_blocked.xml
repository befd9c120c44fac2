<!--
  Nav2 behaviour tree for hstar's plugin, from Jazzy on. The robot stands still for as long as the
  planner says to wait, which it does with GOAL_OCCUPIED (206). Other failures get the usual recoveries.
-->
<root BTCPP_format="4" main_tree_to_execute="WaitWhenBlocked">
  <BehaviorTree ID="WaitWhenBlocked">
    <RecoveryNode name="TryAgain" number_of_retries="6">
      <RecoveryNode name="WaitWhileBlocked" number_of_retries="2000000000">
        <!-- A failed plan halts this sequence, and so stops the controller. -->
        <PipelineSequence name="PlanAndFollow">
          <ControllerSelector selected_controller="{selected_controller}" default_controller="FollowPath" topic_name="controller_selector"/>
          <PlannerSelector selected_planner="{selected_planner}" default_planner="GridBased" topic_name="planner_selector"/>
          <RateController hz="1.0">
            <RecoveryNode name="Plan" number_of_retries="1">
              <ComputePathToPose planner_id="{selected_planner}" goal="{goal}" path="{path}" error_code_id="{compute_path_error_code}"/>
              <Sequence>
                <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
                <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
              </Sequence>
            </RecoveryNode>
          </RateController>
          <RecoveryNode name="Follow" number_of_retries="1">
            <FollowPath controller_id="{selected_controller}" path="{path}" error_code_id="{follow_path_error_code}"/>
            <Sequence>
              <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
            </Sequence>
          </RecoveryNode>
        </PipelineSequence>
        <Sequence name="StandIfToldTo">
          <AreErrorCodesPresent error_code="{compute_path_error_code}" error_codes_to_check="206"/>
          <!-- Nav2's Wait would count as a recovery, and log each second. -->
          <Sleep msec="1000"/>
        </Sequence>
      </RecoveryNode>
      <Sequence name="Recover">
        <Fallback>
          <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
          <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
        </Fallback>
        <ReactiveFallback name="UnlessTheGoalChanges">
          <GoalUpdated/>
          <RoundRobin name="NextRecovery">
            <Sequence name="ClearBothCostmaps">
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
              <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
            </Sequence>
            <Spin spin_dist="1.57" error_code_id="{spin_error_code}"/>
            <Wait wait_duration="5.0"/>
            <BackUp backup_dist="0.30" backup_speed="0.15" error_code_id="{backup_error_code}"/>
          </RoundRobin>
        </ReactiveFallback>
      </Sequence>
    </RecoveryNode>
  </BehaviorTree>
</root>
