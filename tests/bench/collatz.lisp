# Collatz's sequence, whose terms pass 32 bits.
steps[n; k] = [n = 1 → k; rem[n; 2] = 0 → steps[n / 2; k + 1]; T → steps[3 · n + 1; k + 1]]
total[n; last; s] = [n > last → s; T → total[n + 1; last; steps[n; s]]]
total[5000000000; 5000100000; 0]
