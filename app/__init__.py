"""The applet. Its interface is the `solute-lab` command and the page's links, not Python names."""
