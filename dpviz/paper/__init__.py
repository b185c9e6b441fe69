"""The two experiments of Chaturvedi, Nguyễn and Zakynthinou (AAAI 2021), run afresh."""
