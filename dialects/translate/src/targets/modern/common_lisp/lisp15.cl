;; The dynamic variables that are bound, as a list of pairs.
(defvar *pairs* '())

;; Each new pair takes the place of the one that it hides, so the list stays short.
(defun bound-pairs (names values)
  (unless (= (length names) (length values)) (undefined))
  (append (mapcar #'cons names values)
          (remove-if (lambda (pair) (member (first pair) names)) *pairs*)))

;; Binding *pairs* as a special variable would leave room for too few calls.
(defmacro on-pairs (pairs form)
  `(let ((#1=#:outer *pairs*))
     (unwind-protect (progn (setq *pairs* ,pairs) ,form)
       (setq *pairs* #1#))))

(defmacro with-pairs (names values form)
  `(on-pairs (bound-pairs ,names ,values) ,form))

;; A function, with the pairs of the place where it stood.
;; This defines make-funarg, funarg-p, funarg-function and funarg-pairs.
(defstruct (funarg (:constructor make-funarg (function &aux (pairs *pairs*)))) function pairs)

;; What each symbol means where no variable has its name.
(defvar *meanings* (make-hash-table))

(defun give-meaning (name value)
  (setf (gethash name *meanings*) value))

;;if constants
(defparameter *constants*
  '((t . t) (f) (*t* . t) (blank . | |) (comma . |,|) (dash . -) (dollar . $) (eqsign . =) (lpar . |(|)
    (period . |.|) (pluss . +) (rpar . |)|) (slash . /) (star . *) (eof . $eof$) (eor . $eor$)))

(defparameter *constants* '((t . t) (f)))

(defun value-of (name)
  (multiple-value-bind (meaning is-defined) (gethash name *meanings*)
    (let ((pair (or (assoc name *pairs*) (and (not is-defined) (assoc name *constants*)))))
      (cond (pair (rest pair))
            (is-defined meaning)
            ((typep name '(or null number)) name)
            (t (undefined))))))

(defun put-property (symbol indicator value)
  (case indicator
    ((expr) (give-meaning symbol value))
    ((apval) (give-meaning symbol (first value)))
    ((fexpr) (remhash symbol *meanings*)))
  (setf (get symbol indicator) value))

(defun remove-property (symbol indicator)
  (when (and (remprop symbol indicator) (member indicator '(expr apval)))
    (remhash symbol *meanings*))
  nil)

(defun set-flags (symbols indicator)
  (dolist (symbol symbols)
    (unless (get symbol indicator) (setf (get symbol indicator) t))))

(defun remove-flags (symbols indicator)
  (dolist (symbol symbols) (remove-property symbol indicator)))

(defun name-words (name)
  (loop for start below (length name) by 6
        collect (make-symbol (subseq name start (min (+ start 6) (length name))))))

(defun get-property (symbol indicator)
  (cond ((consp symbol) (second (member indicator symbol)))
        ((eq indicator 'pname) (name-words (symbol-name symbol)))
        (t (get symbol indicator))))

(defun property-tail (symbol indicator otherwise)
  (let ((tail (if (consp symbol)
                  (member indicator symbol)
                  (nth-value 2 (get-properties (symbol-plist symbol) (list indicator))))))
    (if tail (rest tail) (call-value otherwise))))

(defun add-properties (symbol more)
  (if (consp symbol) (nconc symbol more) (setf (symbol-plist symbol) (nconc (symbol-plist symbol) more)))
  more)

(defun define-list (entries indicator)
  (loop for (symbol value) in entries
        do (put-property symbol indicator value)
        collect symbol))

(defun set-constant (name value)
  (put-property name 'apval (list value))
  value)

(defun assign (name value)
  (let ((pair (assoc name *pairs*)))
    (if pair (setf (rest pair) value) (set-constant name value))))

;;if forms
(defun apply-list (function arguments)
  (case (first function)
    ((lambda λ) (destructuring-bind (names body) (rest function)
                  (with-pairs names arguments (evaluate-form body))))
    ((label) (with-pairs (list (second function)) (list function) (apply-to (third function) arguments)))
    ((funarg) (on-pairs (third function) (apply-to (second function) arguments)))
    (t (apply-to (evaluate-form function) arguments))))

;;if forms
(defun apply-to (function arguments)
  (cond ((functionp function) (apply function arguments))
        ((funarg-p function) (on-pairs (funarg-pairs function) (apply-to (funarg-function function) arguments)))
        ((consp function) (apply-list function arguments))
        ((member function '(car cdr cons atom eq)) (apply (gethash function *meanings*) arguments))
        ((eql (value-of function) function) (undefined))
        (t (apply-to (value-of function) arguments))))

(defun apply-to (function arguments)
  (cond ((functionp function) (apply function arguments))
        ((funarg-p function) (on-pairs (funarg-pairs function) (apply-to (funarg-function function) arguments)))
        ((eql (value-of function) function) (undefined))
        (t (apply-to (value-of function) arguments))))

(defun call-value (function &rest arguments)
  (apply-to function arguments))

;; The pairs that the running FEXPR was given. They are all that its caller saw.
(defvar *callers-pairs* :none)

(defun visible-pairs (pairs)
  (if (if (consp *callers-pairs*) (tailp *callers-pairs* pairs) (eq *callers-pairs* pairs))
      pairs
      (append pairs *pairs*)))

(defun apply-value (function arguments &optional (pairs nil has-pairs))
  (on-pairs (if has-pairs (visible-pairs pairs) *pairs*) (apply-to function arguments)))

(defun evaluate (form &optional (pairs nil has-pairs))
  (on-pairs (if has-pairs (visible-pairs pairs) *pairs*) (evaluate-form form)))

(defun evaluate-clauses (clauses is-statement)
  (loop for clause in clauses
        do (destructuring-bind (test form) clause
             (when (evaluate-form test)
               (return (if is-statement (run-statement form) (evaluate-form form)))))
        finally (or is-statement (undefined))))

(defun run-statement (form)
  (if (and (consp form) (eq (first form) 'cond)) (evaluate-clauses (rest form) t) (evaluate-form form)))

;; GO throws its label, and RETURN a list of its value.
(defun run-statements (statements)
  (loop with next = statements
        for exit = (catch 'prog
                     (dolist (statement next '(nil))
                       (when (consp statement) (run-statement statement))))
        when (consp exit) return (first exit)
        do (setq next (or (member exit statements) (throw 'prog exit)))))

(defun evaluate-form (form)
  (cond
    ((typep form '(or symbol number)) (value-of form))
    ((not (consp form)) form)
    (t (destructuring-bind (head &rest parts) form
         (case head
           ((quote) (destructuring-bind (value) parts value))
           ((cond) (evaluate-clauses parts nil))
           ((lambda λ label) (make-funarg form))
           ((function) (make-funarg (first parts)))
           ((and) (loop for part in parts for value = (evaluate-form part) always value finally (return (or value t))))
           ((or) (loop for (part . others) on parts for value = (evaluate-form part) when value return (if others t value)))
           ((prog) (with-pairs (first parts) (make-list (length (first parts))) (run-statements (rest parts))))
           ((setq) (assign (first parts) (evaluate-form (second parts))))
           ((csetq) (set-constant (first parts) (evaluate-form (second parts))))
           ((go) (throw 'prog (first parts)))
           ((return) (throw 'prog (list (evaluate-form (first parts)))))
           (t (if (and (symbolp head) (get head 'fexpr) (not (assoc head *pairs*)))
                  (let ((*callers-pairs* *pairs*)) (call-value (get head 'fexpr) parts *pairs*))
                  (apply-to head (mapcar #'evaluate-form parts)))))))))

(defun error-set (form most is-reported pairs)
  (declare (ignore most is-reported))
  (ignore-errors (list (evaluate form pairs))))

(defun fail (&rest reasons)
  (error "~a" reasons))

(defun function-p (x)
  (or (functionp x) (funarg-p x) (and (consp x) (member (first x) '(lambda λ label)) t)))

(defun takes-one-p (function)
  (cond ((funarg-p function) (takes-one-p (funarg-function function)))
        ((consp function) (= (length (second function)) 1))
        (t (= (length (sb-kernel:%fun-lambda-list function)) 1))))

(defvar *symbols-made* 0)
(defun new-symbol ()
  (make-symbol (format nil "G~5,'0d" (incf *symbols-made*))))

(defun greatest (&rest numbers)
  (let ((best (reduce #'max numbers))) (if (some #'floatp numbers) (float best 1d0) best)))

(defun least (&rest numbers)
  (let ((best (reduce #'min numbers))) (if (some #'floatp numbers) (float best 1d0) best)))

(defun fixed-p (x)
  (integerp (the number x)))

(defun floating-p (x)
  (floatp (the number x)))

;; Where an operand is negative, all are words of 36 bits, whose first bit is the sign.
(defun on-words (function numbers)
  (let ((bits (apply function (loop for x in numbers collect (if (minusp x) (- (expt 2 35) x) x)))))
    (cond ((minusp bits) (1- (expt 2 36)))
          ((and (some #'minusp numbers) (logbitp 35 bits)) (- (expt 2 35) bits))
          (t bits))))

(defun word-and (&rest numbers) (on-words #'logand numbers))

(defun word-or (&rest numbers) (on-words #'logior numbers))

(defun word-xor (&rest numbers) (on-words #'logxor numbers))

(defun left-shift (x places)
  (* (signum x) (ash (abs x) places)))

(defun do-nothing ()
  nil)

(defun print-names (x)
  (if (symbolp x) (princ (symbol-name x)) (write-value x))
  x)

(defun end-line ()
  (terpri))

(defvar *buffer* '())

(defun pack-char (c)
  (push (character (princ-to-string c)) *buffer*)
  nil)

(defun clear-buffer ()
  (setq *buffer* nil))

(defun make-name ()
  (name-words (coerce (reverse (shiftf *buffer* nil)) 'string)))

(defun make-number ()
  (the number (word-value (coerce (reverse (shiftf *buffer* nil)) 'string))))

(defun unpack-name (word)
  (map 'list (lambda (c) (word-value (string c))) (princ-to-string word)))

(defun intern-name (words)
  (values (intern (format nil "~{~a~}" words) '#:program)))

(defun one-of-p (c signs)
  (let ((name (if (consp c) "" (princ-to-string c))))
    (and (= (length name) 1) (search name signs) t)))

(defun letter-p (c)
  (one-of-p c "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))

(defun digit-p (c)
  (one-of-p c "0123456789"))

(defun operator-p (c)
  (one-of-p c "+-*/="))

(defun dash-p (c)
  (one-of-p c "-"))
