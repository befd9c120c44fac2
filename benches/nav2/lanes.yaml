# Drives for the network in examples/warehouse/lanes. Each of the first three begins where the last ended.
first goal: {start: [9.1, 13, 1.57], goals: [[9.1, 3, 1.57]]}
second goal: {start: [9.1, 3, 1.57], goals: [[17.1, 14, 1.57]]}
third goal: {start: [17.1, 14, 1.57], goals: [[13.1, 4, -1.57]]}
box appears:
  start: [6, 9, 0]
  goals: [[20, 9]]
  surprises: [{box: [10.8, 8.8, 11.3, 9.3], within: 3}]
aisle shut:
  start: [6, 9, 0]
  goals: [[21.2, 12, 1.57]]
  surprises: [{box: [15, 7.7, 15.3, 10.3], within: 4}]
