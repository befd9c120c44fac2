# Sets found_cargo to the first that is new enough: the one named by CARGO, rustup's, or one on the
# PATH. It runs at each build and caches nothing, so that a newly installed Rust is used at once.
file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/../Cargo.toml" needed REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" needed "${needed}")
string(REPLACE ":" ";" candidates "$ENV{HOME}/.cargo/bin:$ENV{PATH}")
list(TRANSFORM candidates APPEND /cargo)
set(too_old "")
foreach(candidate ${CARGO} ${candidates})
  set(found_cargo "${candidate}")
  execute_process(COMMAND "${found_cargo}" --version OUTPUT_VARIABLE version ERROR_QUIET
    WORKING_DIRECTORY "${CMAKE_CURRENT_LIST_DIR}")
  string(REGEX MATCH "[0-9]+[.][0-9.]+" version "${version}")
  if(version VERSION_GREATER_EQUAL needed)
    return()
  elseif(version)
    string(APPEND too_old " ${found_cargo} is ${version}.")
  endif()
endforeach()
message(FATAL_ERROR "hstar needs Rust ${needed} or later: install it with rustup.${too_old}")
