# hstar::Nav2Planner. It links what cargo builds, so the install step builds it, after cargo.
foreach(package action_msgs nav2_costmap_2d pluginlib rclcpp_lifecycle tf2_geometry_msgs)
  find_package(${package} REQUIRED)
endforeach()
find_package(Threads REQUIRED)

set(sources messages.cpp nav2_planner.cpp parameters.cpp publishers.cpp subscriptions.cpp)
list(TRANSFORM sources PREPEND src/nav2_plugin/cpp/)
add_library(hstar_nav2_planner SHARED EXCLUDE_FROM_ALL ${sources})
target_compile_features(hstar_nav2_planner PRIVATE cxx_std_17)
target_compile_options(hstar_nav2_planner PRIVATE -Wall -Wextra $<$<CONFIG:>:-O2>)
target_include_directories(hstar_nav2_planner SYSTEM PRIVATE "${CARGO_TARGET_DIR}/cxxbridge")
target_include_directories(hstar_nav2_planner PRIVATE src/nav2_plugin/bridge)
if(TARGET nav2_core::nav2_core)
  target_link_libraries(hstar_nav2_planner nav2_core::nav2_core nav2_costmap_2d::nav2_costmap_2d_core
    pluginlib::pluginlib rclcpp_lifecycle::rclcpp_lifecycle tf2_geometry_msgs::tf2_geometry_msgs
    ${action_msgs_TARGETS} ${nav2_msgs_TARGETS} ${nav_msgs_TARGETS} ${visualization_msgs_TARGETS})
else() # Before Kilted, Nav2 exports no targets.
  ament_target_dependencies(hstar_nav2_planner SYSTEM
    action_msgs nav2_core nav2_costmap_2d nav2_msgs nav_msgs pluginlib rclcpp_lifecycle
    tf2_geometry_msgs visualization_msgs)
endif()
rosidl_get_typesupport_target(own_messages hstar rosidl_typesupport_cpp)
target_link_libraries(hstar_nav2_planner ${own_messages}
  "${CARGO_TARGET_DIR}/release/libhstar_bridge.a" Threads::Threads ${CMAKE_DL_LIBS})
# Rust's worker threads outlive a cleanup, so their code must never be unloaded. Its symbols stay
# private, so that another Rust plugin in the same server cannot clash with them.
target_link_options(hstar_nav2_planner PRIVATE
  LINKER:-z,nodelete LINKER:--exclude-libs,ALL LINKER:--gc-sections)
set_target_properties(hstar_nav2_planner PROPERTIES SKIP_BUILD_RPATH ON)
pluginlib_export_plugin_description_file(nav2_core src/nav2_plugin/plugin.xml)
