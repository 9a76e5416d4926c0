# The paper's square root by Newton's method, summed: loops and calls on floats.
sqrt[a; x; e] = [abs[x · x − a] < e → x; T → sqrt[a; [x + a / x] / 2; e]]
sum[a; s] = [a < 1 → s; T → sum[a − 1; s + sqrt[a; 1.0; 0.0001]]]
sum[1000000.0; 0.0] > 666667000
