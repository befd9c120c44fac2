// The bridge as the plugin uses it, from C++ and with no Nav2 present.

#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "../../src/nav2_plugin/cpp/callback_guard.hpp"
#include "../../src/nav2_plugin/cpp/cancel_watch.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "rust/cxx.h"

using namespace hstar::bridge;

#define CHECK(condition) \
  if (!(condition)) throw std::runtime_error("line " + std::to_string(__LINE__) + ": " #condition)

namespace {

constexpr unsigned char kInscribed = 253, kLethal = 254, kUnknown = 255;
constexpr Pose kWest{1, 4, 0}, kEast{11, 4, 1.5};

constexpr int8_t kExecuting = 2, kSucceeded = 4;
const std::vector<Pose> kOverTheCrate{kWest, {6, 7, 0}, kEast};

FramedPose framed(Pose pose, const char* frame = "") {
  return {{frame, 0},
          {{pose.x, pose.y, 0}, {0, 0, std::sin(pose.yaw / 2), std::cos(pose.yaw / 2)}}};
}

Path path(const std::vector<Pose>& poses, const char* frame = "") {
  Path path{{frame, 0}, {}};
  for (const Pose& pose : poses) {
    path.poses.push_back(framed(pose));
  }
  return path;
}

bool says(const std::string& text, const char* words) { return text.find(words) != text.npos; }

// The frames of a robot and of a site, in the map's.
struct Site : Frames {
  Pose robot = kWest;
  std::optional<Pose> site;

  Placement lookup(rust::Str, rust::Str source, int64_t) const override {
    return framed(source == "base_link" ? robot : site.value()).pose;
  }
};

// 12 m x 8 m, and a session that plans in it.
struct Room {
  Costmap costmap{240, 160, 0.05, 0, 0, 0.0, {}, {}};
  std::vector<unsigned char> costs = std::vector<unsigned char>(240 * 160);
  rust::Box<Session> session = new_session(true, {});
  Site frames;
  rust::Box<Cancel> cancel = new_cancel();

  void fill(double left, double bottom, double right, double top, unsigned char cost) {
    for (long y = std::lround(bottom * 20); y < std::lround(top * 20); ++y) {
      std::fill(&costs[y * 240 + std::lround(left * 20)], &costs[y * 240 + std::lround(right * 20)],
                cost);
    }
  }

  void add_crate() {
    fill(4.8, 2.8, 7.2, 5.2, kInscribed);
    fill(5, 3, 7, 5, kLethal);
  }

  Answer plan(Pose start = kWest, Pose goal = kEast) { return plan_through(start, {goal}); }

  Answer plan_through(Pose start, const std::vector<Pose>& goals) {
    const Query query{framed(start).pose, path({goals.begin(), goals.end() - 1}),
                      framed(goals.back())};
    return session->plan(query, costmap, {costs.data(), costs.size()}, {"map", "base_link", 0},
                         frames, *cancel);
  }

  Report report(int64_t seconds = 0) {
    return session->report({"map", "base_link", seconds * 1'000'000'000}, frames, 1);
  }

  void set(const std::vector<Setting>& settings) {
    session->set({settings.data(), settings.size()});
  }

  void note_goal(int8_t status) {
    const GoalStatus goal{{}, 0, status};
    session->note_goals(0, {&goal, 1});
  }

  // The lines since the last call.
  std::string log() {
    std::string text;
    for (const auto& line : session->take_log()) {
      text += std::string(line.text) + "\n";
    }
    return text;
  }

  void await_log(const char* words) {
    while (report(), !says(log(), words)) {
      std::this_thread::yield();
    }
  }

  bool is_open(const Answer& answer) const {
    return answer.status == Status::Planned &&
           std::all_of(answer.poses.begin(), answer.poses.end(), [&](const Pose& pose) {
             const auto cost = costs[int(pose.y * 20) * 240 + int(pose.x * 20)];
             return cost < kInscribed || cost == kUnknown;
           });
  }
};

double height_at(const Answer& answer, double x) {
  const auto is_nearer = [x](Pose a, Pose b) { return std::abs(a.x - x) < std::abs(b.x - x); };
  return std::min_element(answer.poses.begin(), answer.poses.end(), is_nearer)->y;
}

std::string refusal(const std::function<void()>& call) {
  try {
    call();
  } catch (const rust::Error& error) {
    return error.what();
  }
  return "";
}

// A file that is read for as long as the test withholds its text.
struct SlowFile {
  explicit SlowFile(const char* name) : name(name) { std::remove(name), mkfifo(name, 0600); }
  ~SlowFile() { std::remove(name); }
  void end_with(const char* text) const { std::ofstream(name) << text; }

  const char* name;
};

void a_path_avoids_inscribed_cells_and_keeps_the_goals_yaw() {
  Room room;
  room.add_crate();
  const Answer answer = room.plan();
  CHECK(room.is_open(answer));
  CHECK(answer.poses.front().x == 1 && answer.poses.back().x == 11);
  CHECK(std::abs(answer.poses.back().yaw - 1.5) < 1e-12);
}

void a_gap_of_one_cell_between_keepout_zones_is_open() {
  Room room;
  room.fill(6, 0, 7, 6, kLethal);
  room.fill(6, 6.05, 7, 8, kLethal);
  const Answer answer = room.plan();
  CHECK(room.is_open(answer) && answer.poses.back().x == 11);
}

void with_no_inflation_layer_the_robots_radius_is_kept() {
  Room room;
  room.costmap.inscribed_radius = 0.22;
  room.fill(6, 0, 7, 6, kLethal);
  room.fill(6, 6.4, 7, 8, kLethal);
  CHECK(room.plan().status == Status::NoValidPathCouldBeFound);
  room.costmap.inscribed_radius = 0.1;
  CHECK(room.is_open(room.plan()));
}

void the_costmaps_polygon_is_the_footprint() {
  Room room;
  room.fill(6, 0, 6.5, 3.6, kLethal);
  room.fill(6, 4.4, 6.5, 8, kLethal);
  const auto widen = [&](double half) {
    room.costmap.footprint = {{0.6, half, 0}, {0.6, -half, 0}, {-0.2, -half, 0}, {-0.2, half, 0}};
  };
  room.set({{"time_budget", "30"}});  // a busy computer is slow to rule the gap out
  widen(0.3);
  const Answer answer = room.plan({2, 4, 3});
  CHECK(room.is_open(answer) && std::abs(answer.poses.front().yaw - 3) < 1e-6);
  widen(0.45);
  CHECK(room.plan().status == Status::NoValidPathCouldBeFound);
  CHECK(says(std::string(room.plan().cause), "width near (6."));
}

void inflation_from_any_layer_counts_once() {
  Room room;
  room.costmap.inscribed_radius = 0.22;
  room.fill(5.6, 0, 6.5, 8, 150);
  room.fill(5.8, 0, 6.3, 3.8, kInscribed);
  room.fill(5.8, 4.2, 6.3, 8, kInscribed);
  room.fill(6, 0, 6.1, 3.6, kLethal);
  room.fill(6, 4.4, 6.1, 8, kLethal);
  CHECK(room.is_open(room.plan()));
}

void a_padded_disc_is_still_a_disc() {
  Room room;
  for (int corner = 0; corner < 16; ++corner) {
    const double x = 0.2 * std::cos(corner * M_PI / 8), y = 0.2 * std::sin(corner * M_PI / 8);
    room.costmap.unpadded_footprint.push_back({x, y, 0});
    room.costmap.footprint.push_back({x + std::copysign(0.03, x), y + std::copysign(0.03, y), 0});
  }
  // A polygon's path would leave with the robot's yaw.
  CHECK(std::abs(room.plan({1, 4, 3}).poses.front().yaw) < 0.1);
}

void a_crossed_footprint_is_planned_by_its_hull_with_one_warning() {
  Room room;
  room.costmap.footprint = {{0.3, 0.2, 0}, {-0.3, -0.2, 0}, {0.3, -0.2, 0}, {-0.3, 0.2, 0}};
  CHECK(room.is_open(room.plan()) && says(room.log(), "convex hull"));
  CHECK(room.is_open(room.plan()) && room.log().empty());
}

void a_clicked_route_stands_and_is_drawn() {
  Room room;
  const auto shows = [](const Report& report, const char* name) {
    const auto& markers = report.markers;
    return std::any_of(markers.begin(), markers.end(), [&](auto& own) { return own.ns == name; });
  };
  for (const Pose& click : kOverTheCrate) {
    room.session->click(framed(click));
    CHECK(shows(room.report(), "sketch"));
  }
  room.session->click(framed({NAN, 0, 0}));
  room.session->click(framed(kEast));
  const Report report = room.report();
  CHECK(says(room.log(), "finite") && shows(report, "reference") && !shows(report, "sketch"));
  CHECK(!room.report().is_drawn);
  CHECK(height_at(room.plan(), 6) > 5.9);
}

void via_poses_are_passed_or_named() {
  Room room;
  room.add_crate();
  const Answer answer = room.plan_through(kWest, {{6, 7, 0}, kEast});
  CHECK(room.is_open(answer) && height_at(answer, 6) == 7 && answer.poses.back().x == kEast.x);
  CHECK(says(std::string(room.plan_through(kWest, {{6, 4, 0}, kEast}).cause), "via pose 1 of 1"));
}

void a_window_that_has_rolled_is_planned_where_it_lies() {
  Room room;
  room.fill(5, 0, 7, 5, kLethal);
  room.costmap.origin_x = 100;
  CHECK(height_at(room.plan({101, 4, 0}, {111, 4, 0}), 106) > 5);
  room.costmap.origin_y = -3;
  CHECK(height_at(room.plan({101, 4, 0}, {111, 4, 0}), 106) < 5);
}

void a_taken_goal_is_replaced_and_reported_once() {
  Room room;
  room.add_crate();
  const Answer answer = room.plan(kWest, {5.1, 4, 0});
  CHECK(room.is_open(answer) && std::abs(answer.poses.back().x - 4.8) < 0.01);
  CHECK(says(room.log(), "goal was blocked"));
  CHECK(room.is_open(room.plan(kWest, {5.1, 4, 0})) && room.log().empty());
}

void each_failure_has_its_status_and_cause() {
  Room room;
  room.add_crate();
  const Pose inside{6, 4, 0};
  CHECK(room.plan({-1, 4, 0}).status == Status::StartOutsideMapBounds);
  CHECK(room.plan(kWest, {13, 4, 0}).status == Status::GoalOutsideMapBounds);
  CHECK(room.plan(kWest, inside).status == Status::NoValidPathCouldBeFound);
  CHECK(says(std::string(room.plan(kWest, inside).cause), "goal is occupied"));
  CHECK(room.plan(kWest, {NAN, 4, 0}).status == Status::PlannerException);
  room.set({{"goal_tolerance", "0"}, {"escape_distance", "0"}});
  CHECK(room.plan(kWest, inside).status == Status::GoalOccupied);
  CHECK(room.plan(inside).status == Status::StartOccupied);
  room.cancel->request();
  CHECK(room.plan().status == Status::PlannerCancelled);
}

void a_malformed_costmap_fails_one_plan() {
  Room room;
  room.costmap.width = 241;
  CHECK(says(std::string(room.plan().cause), "invalid map"));
  room.costmap.width = 240;
  CHECK(room.is_open(room.plan()));
}

void every_parameter_takes_its_own_default() {
  std::vector<Setting> defaults;
  for (const auto& parameter : parameters()) {
    CHECK(parameter.name != "robot_radius" && !parameter.description.empty());
    CHECK(parameter.name != "alpha" || (parameter.kind == Kind::Number && parameter.number == 10));
    defaults.push_back({parameter.name, parameter.text});
  }
  CHECK(new_session(true, {defaults.data(), defaults.size()})->take_log().empty());
}

void a_bad_value_is_refused_with_its_reason_and_nothing_is_set() {
  Room room;
  room.fill(5, 0, 6, 8, kUnknown);
  CHECK(says(refusal([&] { room.set({{"allow_unknown", "false"}, {"alpha", "-1"}}); }),
             "alpha must be"));
  CHECK(room.is_open(room.plan()));
  CHECK(says(refusal([&] { room.set({{"alhpa", "1"}}); }), "did you mean 'alpha'"));
  CHECK(says(refusal([&] { room.set({{"robot_radius", "1"}}); }), "from the costmap"));
  const Setting missing{"reference_file", "none.csv"};
  CHECK(says(refusal([&] { new_session(true, {&missing, 1}); }), "none.csv"));
}

void an_overridden_parameter_is_told_once() {
  Room room;
  room.set({{"epsilon", "0.37"}});
  CHECK(room.is_open(room.plan()) && says(room.log(), "epsilon is overridden by algorithm"));
  room.set({{"epsilon", "0.38"}});
  CHECK(room.is_open(room.plan()) && room.log().empty());
}

void a_reference_from_a_file_stands_until_it_is_cleared() {
  Room room;
  room.add_crate();
  std::ofstream("taught.csv") << "x,y\n1,3\n6,7\n11,3\n";
  room.set({{"reference_file", "taught.csv"}});
  room.await_log("has 3 poses");
  std::remove("taught.csv");
  CHECK(height_at(room.plan({1, 3, 0}, {11, 3, 0}), 6) > 5);

  room.session->follow(path({kWest, {NAN, 0, 0}}));
  CHECK(height_at(room.plan({1, 3, 0}, {11, 3, 0}), 6) > 5 && says(room.log(), "finite"));
  room.session->follow({});
  CHECK(height_at(room.plan({1, 3, 0}, {11, 3, 0}), 6) < 3);
}

void a_drive_goes_on_while_a_file_is_read_and_after_it_has_failed() {
  Room room;
  room.session->follow(path(kOverTheCrate));
  room.note_goal(kExecuting);
  room.plan();
  const SlowFile file("bad.csv");
  room.set({{"reference_file", file.name}});
  room.set({{"alpha", "5"}});
  CHECK(height_at(room.plan(), 6) > 5.9 && room.session->take_restored().empty());
  file.end_with("no route");
  room.await_log("bad.csv");
  CHECK(height_at(room.plan(), 6) > 5.9);
  const auto restored = room.session->take_restored();
  CHECK(std::any_of(restored.begin(), restored.end(),
                    [](auto& own) { return own.name == "reference_file" && own.value.empty(); }));
}

void no_drive_begins_by_a_route_that_a_file_is_about_to_replace() {
  Room room;
  const SlowFile file("slow.csv");
  room.set({{"reference_file", file.name}});
  CHECK(room.plan().status == Status::PlannerTimedOut);
  file.end_with("1,4\n6,7\n11,4\n");
  room.await_log("has 3 poses");
  CHECK(height_at(room.plan(), 6) > 5.9);
}

void a_route_that_comes_while_a_file_is_read_is_the_newer() {
  Room room;
  const SlowFile file("slow.csv");
  room.set({{"reference_file", file.name}});
  room.session->follow(path(kOverTheCrate));
  file.end_with("1,4\n6,1\n11,4\n");
  while (room.plan().status == Status::PlannerTimedOut) {
  }
  CHECK(height_at(room.plan(), 6) > 5.9);
}

void a_reference_waits_for_its_transform() {
  Room room;
  room.session->follow(path({{0, 0, 0}, {3, -5, 0}, {0, -10, 0}}, "site"));
  CHECK(room.plan().status == Status::PlannerTFError);
  room.frames.site = {1, 4, M_PI / 2};
  CHECK(height_at(room.plan(), 6) > 5.9);
}

void legs_that_a_server_joins_repeat_no_pose_at_a_cusp() {
  Room room;
  room.costmap.footprint = {{0.4, 0.2, 0}, {0.4, -0.2, 0}, {-0.2, -0.2, 0}, {-0.2, 0.2, 0}};
  room.set({{"reverse_weight", "1"}});
  const auto in = room.plan(kWest, {6, 4, 0.5}).poses;
  const auto out = room.plan(in.back(), {3, 3, 0}).poses;
  const Pose before = in[in.size() - 2], cusp = in.back(), after = out.front();
  CHECK((cusp.x - before.x) * (after.x - cusp.x) + (cusp.y - before.y) * (after.y - cusp.y) < 0);
}

void the_parameters_of_lines_and_waits_are_offered() {
  const auto offered = parameters();
  for (const char* name : {"follow_mode", "max_swerve_left", "max_swerve_right", "patience",
                           "goal_match", "closed_lanes", "speed_limit_topic", "click_topic"}) {
    CHECK(std::any_of(offered.begin(), offered.end(), [&](auto& own) { return own.name == name; }));
  }
}

void a_wait_is_an_occupied_goal_and_is_told() {
  Room room;
  room.fill(5.8, 3.5, 6.2, 4.5, kLethal);
  room.set({{"max_swerve_left", "0.2"}, {"max_swerve_right", "0.2"}});
  room.session->follow(path({kWest, kEast}));
  room.note_goal(kExecuting);
  room.frames.robot = {5, 4, 0};
  CHECK(room.plan(room.frames.robot).status == Status::GoalOccupied);
  const Progress progress = room.report(3).progress.at(0);
  CHECK(progress.activity == Activity::Waiting && progress.is_blocked && progress.blocked_for == 3);
  CHECK(room.report(3).progress.empty());
  room.note_goal(kSucceeded);
  CHECK(room.report(3).progress.at(0).activity == Activity::Idle);
}

void a_resume_waits_for_a_reference_and_needs_a_place_on_it() {
  Room room;
  room.session->resume(2);
  room.report();
  room.session->follow(path({kWest, kEast}));
  CHECK(std::abs(height_at(room.plan({8, 2, 3}), 3) - 4) < 0.5);
  room.session->resume(NAN);
  CHECK(room.is_open(room.plan()) && says(room.log(), "cannot resume"));
}

void a_files_speed_limit_holds_until_the_drive_is_over() {
  Room room;
  std::ofstream("slow.csv") << "x,y,speed\n1,4,0.25\n6,4,0.25\n11,4,0.25\n";
  room.set({{"reference_file", "slow.csv"}, {"speed_limit_topic", "speed_limit"}});
  room.await_log("has 3 poses");
  std::remove("slow.csv");
  room.session->follow(path({kWest, {6, 4, 0}, kEast}));  // as the node shares it
  room.note_goal(kExecuting);
  room.plan();
  CHECK(room.report().speed_limit.at(0).limit == 0.25);
  room.note_goal(kSucceeded);
  CHECK(room.report().speed_limit.at(0).limit == 0 && room.report().speed_limit.empty());
}

void a_guarded_callback_may_run_another_and_none_runs_once_it_is_closed() {
  hstar::CallbackGuard guard;
  int calls = 0;
  const auto callback = guard.wrap(guard.wrap([&] { ++calls; }));
  callback();
  guard.close();
  callback();
  CHECK(calls == 1);
}

void a_goal_that_is_cancelled_already_cancels_its_plan() {
  Room room;
  const hstar::CancelWatch watch([] { return true; });
  const Query query{framed(kWest).pose, {}, framed(kEast)};
  const Answer answer =
      room.session->plan(query, room.costmap, {room.costs.data(), room.costs.size()},
                         {"map", "base_link", 0}, room.frames, watch.cancel());
  CHECK(answer.status == Status::PlannerCancelled);
}

}  // namespace

#define TEST(name) std::pair(#name, name)

int main() {
  const auto tests = {
      TEST(a_path_avoids_inscribed_cells_and_keeps_the_goals_yaw),
      TEST(a_gap_of_one_cell_between_keepout_zones_is_open),
      TEST(with_no_inflation_layer_the_robots_radius_is_kept),
      TEST(the_costmaps_polygon_is_the_footprint),
      TEST(inflation_from_any_layer_counts_once),
      TEST(a_padded_disc_is_still_a_disc),
      TEST(a_crossed_footprint_is_planned_by_its_hull_with_one_warning),
      TEST(a_clicked_route_stands_and_is_drawn),
      TEST(via_poses_are_passed_or_named),
      TEST(a_window_that_has_rolled_is_planned_where_it_lies),
      TEST(a_taken_goal_is_replaced_and_reported_once),
      TEST(each_failure_has_its_status_and_cause),
      TEST(a_malformed_costmap_fails_one_plan),
      TEST(every_parameter_takes_its_own_default),
      TEST(a_bad_value_is_refused_with_its_reason_and_nothing_is_set),
      TEST(an_overridden_parameter_is_told_once),
      TEST(a_reference_from_a_file_stands_until_it_is_cleared),
      TEST(a_drive_goes_on_while_a_file_is_read_and_after_it_has_failed),
      TEST(no_drive_begins_by_a_route_that_a_file_is_about_to_replace),
      TEST(a_route_that_comes_while_a_file_is_read_is_the_newer),
      TEST(a_reference_waits_for_its_transform),
      TEST(legs_that_a_server_joins_repeat_no_pose_at_a_cusp),
      TEST(the_parameters_of_lines_and_waits_are_offered),
      TEST(a_wait_is_an_occupied_goal_and_is_told),
      TEST(a_resume_waits_for_a_reference_and_needs_a_place_on_it),
      TEST(a_files_speed_limit_holds_until_the_drive_is_over),
      TEST(a_guarded_callback_may_run_another_and_none_runs_once_it_is_closed),
      TEST(a_goal_that_is_cancelled_already_cancels_its_plan),
  };
  size_t failed = 0;
  for (const auto& [name, test] : tests) {
    try {
      test();
    } catch (const std::exception& error) {
      std::printf("%s: %s\n", name, error.what());
      ++failed;
    }
  }
  std::printf("bridge: %zu passed, %zu failed\n", tests.size() - failed, failed);
  return failed > 0;
}
