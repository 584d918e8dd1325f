"""What every kind builds on: declarations, the books, balances, and stocks. It knows no kind."""
