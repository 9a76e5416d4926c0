(defun undefined ()
  (error "The value is undefined."))

;;if nil
;; NIL has no car and no cdr here.
(defun car (x) (cl:car (the cons x)))
(defun cdr (x) (cl:cdr (the cons x)))

;;if functions
;; A function is no atom here.
(defun atom (x) (or (symbolp x) (numberp x)))

(defun symbol-p (x)
  (and x (or (symbolp x) (numberp x))))

(defun combine (x y)
  (cons x (the list y)))

(defun same-p (x y)
  (if (and (numberp x) (numberp y)) (= x y) (eq x y)))

(defun truth-value (holds)
  (if holds '{true} '{false}))

(defun empty-p (x)
  (equal x ""))

(defun char-p (x)
  (and (stringp x) (= (length x) 1)))

(defun first-char (x)
  (subseq (the string x) 0 1))

(defun rest-chars (x)
  (subseq (the string x) 1))

(defun prefix-char (x y)
  (if (and (char-p x) (stringp y)) (concatenate 'string x y) (undefined)))

(defun same-char-p (x y)
  (if (and (char-p x) (char-p y)) (string= x y) (undefined)))

(defun divide (x y)
  (if (and (integerp x) (integerp y)) (values (truncate x y)) (/ x y)))

(defun float-rem (x y)
  (let ((exact (rem (rational x) (rational y))))
    (if (and (integerp x) (integerp y))
        exact
        (float-sign (float x 1d0) (float exact 1d0)))))

;;if lisp15
(defun has-exact-power (x y)
  (and (integerp x) (integerp y) (or (>= y 0) (= (abs x) 1))))

(defun has-exact-power (x y)
  (and (integerp x) (integerp y) (>= y 0)))

(defun raise-to (x y)
  (cond ((has-exact-power x y) (expt x y))
        ((zerop y) 1d0)
        ((= y (round y)) (* (if (and (minusp x) (oddp (round y))) -1 1)
                            (expt (abs (float x 1d0)) (float y 1d0))))
        (t (the real (expt (float x 1d0) y)))))

(defun put (symbol indicator value)
  (setf (get symbol indicator) value))

(defun set-cell (cell value)
  (setf (first cell) value))

;; A delayed argument is evaluated when it is first used.
(defmacro delay (form) `(list (lambda () ,form)))
(defun force (promise)
  (when (first promise)
    (setf (rest promise) (funcall (first promise))
          (first promise) nil))
  (rest promise))

;; A function that takes the list of its arguments.
;; This defines make-variadic, variadic-p and variadic-function.
(defstruct (variadic (:constructor make-variadic (function))) function)

;;if variadic
(defun closure-p (x)
  (or (functionp x) (variadic-p x)))

(defun closure-p (x)
  (functionp x))
