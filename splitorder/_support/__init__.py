"""What every layer uses: errors, safe writing, threads, compiling and the cache."""
