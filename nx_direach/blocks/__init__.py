"""How an answer is held: blocks, tiles and their SIMD rows."""
