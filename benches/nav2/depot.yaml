# Taught routes on Nav2's depot map, with its origin at (0, 0). Each of the last five has a box on it.
right angles:
  start: [2.5, 7, 0]
  goals: [[12, 7.5]]
  reference: [[2.5, 7], [6, 7], [6, 10], [9, 10], [9, 7.5], [12, 7.5]]
  limit: 120
slalom:
  start: [2.5, 8, 0.9]
  goals: [[12.5, 8.0]]
  reference: [
    [2.5, 8.0], [2.75, 8.31], [3.0, 8.57], [3.25, 8.74], [3.5, 8.8], [3.75, 8.74], [4.0, 8.57],
    [4.25, 8.31], [4.5, 8.0], [4.75, 7.69], [5.0, 7.43], [5.25, 7.26], [5.5, 7.2], [5.75, 7.26],
    [6.0, 7.43], [6.25, 7.69], [6.5, 8.0], [6.75, 8.31], [7.0, 8.57], [7.25, 8.74], [7.5, 8.8],
    [7.75, 8.74], [8.0, 8.57], [8.25, 8.31], [8.5, 8.0], [8.75, 7.69], [9.0, 7.43], [9.25, 7.26],
    [9.5, 7.2], [9.75, 7.26], [10.0, 7.43], [10.25, 7.69], [10.5, 8.0], [10.75, 8.31], [11.0, 8.57],
    [11.25, 8.74], [11.5, 8.8], [11.75, 8.74], [12.0, 8.57], [12.25, 8.31], [12.5, 8.0],
  ]
  limit: 120
lap: &lap
  start: [3, 8, 0]
  goals: [[3, 8]]
  reference: [[3, 8], [9, 8], [9, 11], [3, 11], [3, 8]]
  limit: 120
passes its goal: &passes
  start: [3, 8, 0]
  goals: [[6.5, 8.6]]
  reference: [[3, 8], [10, 8], [10, 11], [6.5, 11], [6.5, 8.6]]
  limit: 120
visit: &visit
  start: [3, 8, 0]
  goals: [[5, 11.5]]
  reference: [[3, 8], [9, 8], [5, 8], [5, 11.5]]
  limit: 120
eight: &eight
  start: [2.5, 7, 0.55]
  goals: [[2.5, 11]]
  reference: [[2.5, 7], [9, 11], [9, 7], [2.5, 11]]
  limit: 120
lanes: &lanes
  start: [2.5, 7, 0]
  goals: [[2.5, 10]]
  reference: [[2.5, 7], [7, 7], [7, 8], [2.5, 8], [2.5, 9], [7, 9], [7, 10], [2.5, 10]]
  limit: 120
lap twice: {<<: *lap, laps: 2, is_stamped: false, limit: 200}
lap, box: {<<: *lap, surprises: [{box: [5.8, 7.8, 6.2, 8.2], within: 3}]}
passes, box: {<<: *passes, surprises: [{box: [9.8, 9.3, 10.2, 9.7], within: 3}]}
visit, box: {<<: *visit, surprises: [{box: [4.8, 9.8, 5.2, 10.2], within: 3}]}
eight, box: {<<: *eight, surprises: [{box: [8.8, 8.8, 9.2, 9.2], within: 3}]}
lanes, box: {<<: *lanes, surprises: [{box: [4.6, 8.8, 5.0, 9.2], within: 3}]}
