"""Speed and power, measured beside a peer in the same run."""
