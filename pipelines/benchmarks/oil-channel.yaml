# The speed workload of methods/viscous. Its steps reach their full length after about 35.
format: 1
extends: cases/oil-channel
