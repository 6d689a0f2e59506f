"""What several test files share: real drivers, independent models and scene makers."""
