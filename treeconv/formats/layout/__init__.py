"""Write sentences in the layout that their files had, as `--layout keep` does."""
