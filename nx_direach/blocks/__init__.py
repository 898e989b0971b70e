"""How an answer is stored, and the `Options` and `Plan` that go in and out with it."""
