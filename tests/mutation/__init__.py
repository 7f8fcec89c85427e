"""Mutation testing of the calculators and the rules: python -m tests.mutation"""
