"""Plots and sliders for a notebook. Bokeh and Panel are imported only when one is asked for."""
