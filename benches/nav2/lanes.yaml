# Drives for the network in examples/warehouse/lanes. Each of the first three begins where the last ended.
first goal: {start: [9.1, 13, 1.57], goals: [[9.1, 3, 1.57]]}
second goal: {start: [9.1, 3, 1.57], goals: [[17.1, 14, 1.57]]}
third goal: {start: [17.1, 14, 1.57], goals: [[13.1, 4, -1.57]]}
box appears:
  start: [6, 9, 0]
  goals: [[20, 9]]
  surprises: [{box: [10.8, 8.8, 11.3, 9.3], within: 3}]
aisle shut:
  start: [13.1, 12, -1.57]
  goals: [[17.1, 1.4, 0]]
  surprises: [{box: [11.7, 5.5, 14.5, 5.8], within: 3}]
