"""What release 0.1.0 promised. Later releases may add to it, but never remove or change any of it."""
