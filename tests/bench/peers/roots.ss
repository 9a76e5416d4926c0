(import (chezscheme))
(define (my-sqrt a x e) (if (< (abs (- (* x x) a)) e) x (my-sqrt a (/ (+ x (/ a x)) 2) e)))
(define (sum a s) (if (< a 1) s (sum (- a 1) (+ s (my-sqrt a 1.0 0.0001)))))
(begin (display (if (> (sum 1000000.0 0.0) 666667000) 'T 'F)) (newline))
