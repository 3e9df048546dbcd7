n: old
