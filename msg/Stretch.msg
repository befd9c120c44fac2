# A part of a reference, in metres along it.

float64 start
float64 end
