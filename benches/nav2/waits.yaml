# Drives on the example warehouse for a robot with swerve limits, along an aisle that is 2.8 m wide.
shut aisle: &shut
  start: [9.1, 1.4, 1.57]
  goals: [[9.1, 9]]
  reference: [[9.1, 1.4], [9.1, 9]]
  surprises: [{box: [7.7, 6.5, 10.5, 6.8], lasts: 130}]
shut briefly: {<<: *shut, surprises: [{box: [7.7, 6.5, 10.5, 6.8], lasts: 20}], limit: 90}
walker:
  start: [9.1, 1.4, 1.57]
  goals: [[9.1, 9]]
  reference: [[9.1, 1.4], [9.1, 9]]
  surprises: [{box: [8.85, 3.5, 9.35, 3.9], velocity: [0, 0.15], lasts: 45}]
