"""The pages and figures on what the plant and its inverters made of the irradiance."""
