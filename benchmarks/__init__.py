"""Speed, memory and accuracy, each measured beside a peer or a known truth in one run."""
