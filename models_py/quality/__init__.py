"""Whether readings can be trusted: their stamps, their clocks and the irradiance sensors."""
