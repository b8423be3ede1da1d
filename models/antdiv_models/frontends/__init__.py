"""From composite video to the FPGA's pins, and the parts around them."""
