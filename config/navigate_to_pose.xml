<!--
  Nav2 behaviour tree: plan with hstar's node twice a second and follow the path. Stand still for as
  long as the planner says to wait, which it does with GOAL_OCCUPIED (206). On another failure, clear
  the costmaps, then wait, then back up, and try again after each.
  Only server_name ties it to hstar.
-->
<root BTCPP_format="4" main_tree_to_execute="NavigateWithHstar">
  <BehaviorTree ID="NavigateWithHstar">
    <RecoveryNode name="TryAgain" number_of_retries="6">
      <RecoveryNode name="WaitWhileBlocked" number_of_retries="2000000000">
        <!-- A failed plan halts this sequence, and so stops the controller. -->
        <PipelineSequence name="PlanAndFollow">
          <RateController hz="2.0">
            <ComputePathToPose server_name="hstar/compute_path_to_pose" planner_id="hstar"
                               goal="{goal}" path="{path}" error_code_id="{compute_path_error_code}"/>
          </RateController>
          <FollowPath controller_id="FollowPath" path="{path}" error_code_id="{follow_path_error_code}"/>
        </PipelineSequence>
        <Sequence name="StandIfToldTo">
          <AreErrorCodesPresent error_code="{compute_path_error_code}" error_codes_to_check="206"/>
          <Sleep msec="500"/>
        </Sequence>
      </RecoveryNode>
      <ReactiveFallback name="UnlessTheGoalChanges">
        <GoalUpdated/>
        <RoundRobin name="NextRecovery">
          <Sequence name="ClearBothCostmaps">
            <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
            <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
          </Sequence>
          <Wait wait_duration="3.0"/>
          <BackUp backup_dist="0.25" backup_speed="0.1"/>
        </RoundRobin>
      </ReactiveFallback>
    </RecoveryNode>
  </BehaviorTree>
</root>
