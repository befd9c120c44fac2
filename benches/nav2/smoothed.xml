<!-- Replans once a second, and passes each path through the smoother server. It has no recoveries. -->
<root BTCPP_format="4" main_tree_to_execute="MainTree">
  <BehaviorTree ID="MainTree">
    <PipelineSequence>
      <RateController hz="1.0">
        <Sequence>
          <ComputePathToPose goal="{goal}" path="{planned}" planner_id="GridBased"/>
          <SmoothPath unsmoothed_path="{planned}" smoothed_path="{path}"/>
        </Sequence>
      </RateController>
      <FollowPath path="{path}" controller_id="FollowPath"/>
    </PipelineSequence>
  </BehaviorTree>
</root>
