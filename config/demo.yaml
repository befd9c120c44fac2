# What the demo changes in hstar.yaml. With no corridor round the reference, the alternatives show
# what leaving its sides would save.
/**/hstar:
  ros__parameters:
    max_deviation: .inf
    alternatives: 2
