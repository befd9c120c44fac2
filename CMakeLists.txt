cmake_minimum_required(VERSION 3.16)
project(hstar)
option(BUILD_TESTING "Register the tests with colcon" ON)
option(HSTAR_NODE "Build hstar_node" ON)
option(HSTAR_PLUGIN "Build the Nav2 planner plugin, if Nav2 is found" ON)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(message_packages
  diagnostic_msgs geometry_msgs map_msgs nav_msgs rosgraph_msgs std_msgs std_srvs tf2_msgs
  visualization_msgs)
foreach(package IN LISTS message_packages)
  find_package(${package} REQUIRED)
endforeach()

# The node's actions have Jazzy's layout. Humble's have no error codes, and later ones other goals.
find_package(nav2_msgs QUIET)
set(cargo_features node)
if(NOT nav2_msgs_FOUND)
  message(STATUS "nav2_msgs was not found: hstar_node will serve no Nav2 actions and publish no speed limits")
elseif(NOT "$ENV{ROS_DISTRO}" STREQUAL "jazzy")
  message(STATUS "hstar_node serves the Nav2 actions only on Jazzy: use the planner plugin")
else()
  set(cargo_features nav2)
endif()
if(nav2_msgs_FOUND) # Its SpeedLimit is the same everywhere.
  list(APPEND message_packages nav2_msgs ${nav2_msgs_RECURSIVE_DEPENDENCIES})
endif()

# r2r refuses a distribution that it does not know by name. All that it uses of Kilted is as in Jazzy.
string(REPLACE kilted jazzy r2r_distro "$ENV{ROS_DISTRO}")

set(CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo keeps its build")

set(interfaces msg/Progress.msg msg/Route.msg msg/RouteSet.msg msg/Stretch.msg srv/Plan.srv)
rosidl_generate_interfaces(hstar ${interfaces} DEPENDENCIES geometry_msgs nav_msgs std_msgs)
ament_export_dependencies(rosidl_default_runtime)

# r2r binds only the packages in this filter, nested ones included. It caches the bindings under
# the filter's text, so the hash of each interface is added to make an edit rebuild them.
set(idl_filter hstar sensor_msgs service_msgs ${message_packages})
foreach(interface IN LISTS interfaces)
  file(MD5 "${PROJECT_SOURCE_DIR}/${interface}" hash)
  list(APPEND idl_filter ${hash})
endforeach()
list(REMOVE_DUPLICATES idl_filter)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${interfaces})
file(WRITE "${PROJECT_BINARY_DIR}/idl_filter.txt" "${idl_filter}")

find_package(nav2_core QUIET)
if(HSTAR_PLUGIN AND nav2_core_FOUND)
  set(has_plugin ON)
  include(cmake/nav2_plugin.cmake)
elseif(HSTAR_PLUGIN)
  message(STATUS "nav2_core was not found: the planner plugin will not be built")
endif()

install(DIRECTORY config launch DESTINATION share/hstar PATTERN __pycache__ EXCLUDE)
install(PROGRAMS examples/demo_robot.py examples/nav2_demo_robot.py DESTINATION lib/hstar)
install(DIRECTORY examples/simulator DESTINATION lib/hstar PATTERN __pycache__ EXCLUDE)
install(DIRECTORY examples/warehouse DESTINATION share/hstar/examples)
if(BUILD_TESTING)
  include(cmake/tests.cmake)
endif()
ament_package()

# r2r reads our messages from the install space, so cargo runs last, as an install step.
configure_file(cmake/cargo_install.cmake.in cargo_install.cmake @ONLY)
install(SCRIPT "${PROJECT_BINARY_DIR}/cargo_install.cmake")
