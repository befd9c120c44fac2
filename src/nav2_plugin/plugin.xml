<library path="hstar_nav2_planner">
  <class type="hstar::Nav2Planner" base_class_type="nav2_core::GlobalPlanner">
    <description>Short, safe paths that hold their side of obstacles and follow taught routes.</description>
  </class>
</library>
