"""One package an analysis: its options, report, words, charts and controls."""
