(define (undefined)
  (error #f "The value is undefined."))

;;if functions
;; A function is no atom here.
(define (atom? x)
  (or (symbol? x) (number? x) (null? x)))

(define (atomic-symbol? x)
  (or (symbol? x) (number? x)))

(define (combine x y)
  (if (or (pair? y) (null? y)) (cons x y) (undefined)))

(define (same? x y)
  (if (and (number? x) (number? y)) (= x y) (eq? x y)))

(define (truth-value holds)
  (if holds '{true} '{false}))

(define (empty? x)
  (equal? x ""))

(define (one-char? x)
  (and (string? x) (= (string-length x) 1)))

(define (first-char x)
  (substring x 0 1))

(define (rest-chars x)
  (substring x 1 (string-length x)))

(define (prefix-char x y)
  (if (one-char? x) (string-append x y) (undefined)))

(define (same-char? x y)
  (if (and (one-char? x) (one-char? y)) (string=? x y) (undefined)))

;; If either operand is a float, so is the value, which must be finite.
(define (with-floats on-integers on-floats x y)
  (if (and (exact? x) (exact? y))
      (on-integers x y)
      (let ((value (on-floats (inexact x) (inexact y))))
        (if (finite? value) value (undefined)))))

(define (multiply x y)
  (with-floats * * x y))

(define (divide x y)
  (with-floats quotient / x y))

(define (float-remainder x y)
  (define (exactly x y) (inexact (- x (* y (truncate (/ x y))))))
  (with-floats remainder (lambda (x y) (exactly (exact x) (exact y))) x y))

(define (raise-to x y)
  (with-floats expt flexpt x (if (negative? y) (inexact y) y)))

(define (get symbol indicator)
  (getprop (if (null? symbol) 'NIL symbol) indicator '()))

(define (put symbol indicator value)
  (putprop (if (null? symbol) 'NIL symbol) indicator value)
  value)

(define (assign! cell value)
  (set-box! cell value)
  value)

;; A function that takes the list of its arguments.
;; This defines make-variadic, variadic? and variadic-function.
(define-record-type variadic (fields function))

;;if variadic
(define (closure? x)
  (or (procedure? x) (variadic? x)))

(define (closure? x)
  (procedure? x))
