"""Speed and quality against their targets. Run ``python -m benchmarks [NAME...]`` on an idle machine."""
