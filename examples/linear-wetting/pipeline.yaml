# A droplet spreads on a wall, by the new rule.
format: 1
extends: cases/sessile-droplet
stages:
  wetting: linear-wetting
