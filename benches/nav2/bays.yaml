# A car's drives into three bays between the pallets of Nav2's depot, with its origin at (0, 0).
backs in: {start: [13.5, 1.3, 0], goals: [[16.9, 3.2, -1.57]], limit: 80}
from the east: {start: [23.5, 1.3, 3.14], goals: [[19.75, 3.2, -1.57]], limit: 80}
from the hall: {start: [21, 7, 0], goals: [[25.1, 5.4, 1.57]], limit: 80}
