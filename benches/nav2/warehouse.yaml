# Drives on the example warehouse. A start is x, y and yaw; a box is left, bottom, right and top.
across: {start: [1.5, 1.5, 0], goals: [[28.8, 16.4]]}
even sides: {start: [11.1, 16.6, -1.57], goals: [[11.1, 1.2]]}
crates: {start: [21, 1.4, 1.57], goals: [[25, 16.5]]}
box appears:
  start: [5, 9, 0]
  goals: [[15, 9]]
  surprises: [{box: [8.8, 8.7, 9.4, 9.3], within: 1.5}]
aisle blocked:
  start: [9.1, 1.4, 1.57]
  goals: [[9.1, 10]]
  surprises: [{box: [7.7, 5.5, 10.5, 5.8], within: 2.5}]
goal taken:
  start: [5, 9, 0]
  goals: [[13, 9]]
  surprises: [{box: [12.8, 8.8, 13.2, 9.2], after: 1}]
  limit: 90
through: {start: [5, 9, 0], goals: [[9.1, 14], [13.1, 14], [17, 9]]}
taught:
  start: [5, 9, 1.57]
  goals: [[13.1, 9]]
  reference: [[5, 9], [5, 16.6], [13.1, 16.6], [13.1, 9]]
visit:
  start: [5, 9, 0]
  goals: [[9.1, 14]]
  reference: [[5, 9], [15, 9], [9.1, 9], [9.1, 14]]
two laps:
  start: [9.1, 9, 0]
  goals: [[9.1, 9]]
  reference: [[9.1, 9], [13.1, 9], [13.1, 16.6], [9.1, 16.6], [9.1, 9]]
  laps: 2
