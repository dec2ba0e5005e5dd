# The plane form of migrating-droplet.
format: 1
title: A plane droplet migrates in a gradient of tension
extends: cases/migrating-droplet
parameters: {L: 32, speed: gradient / (4 * (1 + ratio))}
grid: {size: [L, L / 2], cells: [L * n, L * n / 2], origin: [-L / 2, 0]}
boundaries: {z: null}
droplets: [sphere: {center: [0, 0], radius: 1}]
