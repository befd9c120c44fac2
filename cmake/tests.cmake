# What `colcon test` runs. The node's ROS traffic stays on loopback, in a domain of its own.
enable_testing()
include(cmake/find_cargo.cmake)
add_test(NAME library WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMAND "${found_cargo}" test --release --locked --target-dir "${CARGO_TARGET_DIR}")
add_test(NAME node WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E env --unset=ROS_STATIC_PEERS --unset=ROS_DISCOVERY_SERVER
    ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_LOCALHOST_ONLY=1 ROS_DOMAIN_ID=97
    python3 -B -m pytest -p no:cacheprovider)
set_tests_properties(library node PROPERTIES TIMEOUT 3600)
if(NOT HSTAR_NODE)
  set_tests_properties(node PROPERTIES DISABLED ON)
endif()
