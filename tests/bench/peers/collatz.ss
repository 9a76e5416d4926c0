(import (chezscheme))
(define (steps n k) (cond ((eqv? n 1) k) ((eqv? (remainder n 2) 0) (steps (quotient n 2) (+ k 1))) (else (steps (+ (* 3 n) 1) (+ k 1)))))
(define (total n last s) (if (> n last) s (total (+ n 1) last (steps n s))))
(begin (display (total 5000000000 5000100000 0)) (newline))
