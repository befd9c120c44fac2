# Drives on the example warehouse for a --footprint or a --turning-radius. A goal is x, y and yaw.
across: {start: [2, 2, 0.5], goals: [[28.5, 16, 1.57]]}
turn round: {start: [11, 9, 0], goals: [[5, 9, 3.14]]}
into an aisle: {start: [5, 9, 0], goals: [[13.1, 13, 1.57]]}
round a shelf: {start: [9.1, 12, 1.57], goals: [[13.1, 11, -1.57]]}
box appears:
  start: [5, 9, 0]
  goals: [[21, 9, 0]]
  surprises: [{box: [12.8, 8.8, 13.3, 9.3], within: 3}]
