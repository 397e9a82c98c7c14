"""The plots. `fibrebeam.plots` is their public face."""
