# Drives that need reversing: a lane 2.6 m wide, with a dead end and a bay 1.4 m wide.
dead end: {start: [3, 8.5, 1.57], goals: [[8, 4.3, 0]], limit: 120}
into a bay: {start: [7, 4.3, 0], goals: [[12, 1.2, 1.57]], limit: 120}
both: {start: [3, 8.5, 1.57], goals: [[12, 1.2, 1.57]], limit: 150}
turn round: {start: [8, 4.3, 0], goals: [[5, 4.3, 3.14]], limit: 120}
