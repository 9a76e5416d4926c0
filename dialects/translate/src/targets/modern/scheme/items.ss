;;if spellings
;; Each of these atoms is followed by its text when it is alone, and in a list.
(define odd-spellings
  '({spellings}))

;;if floats
(define (number-text x)
  (cond ((exact? x) (number->string x))
        ((not (finite? x)) (undefined))
        ((or (zero? x) (and (<= 1e-4 (abs x)) (< (abs x) 1e16))) (format "~f" x))
        (else (number->string x))))

;;if spellings floats
(define (atom-text x)
  (cond ((assq x odd-spellings) => caddr)
        ((symbol? x) (symbol->string x))
        ((number? x) (number-text x))
        (else "<function>")))

;;if spellings
(define (atom-text x)
  (cond ((assq x odd-spellings) => caddr)
        ((or (symbol? x) (number? x)) (format "~a" x))
        (else "<function>")))

;;if floats
(define (atom-text x)
  (cond ((symbol? x) (symbol->string x))
        ((number? x) (number-text x))
        (else "<function>")))

(define (atom-text x)
  (if (or (symbol? x) (number? x)) (format "~a" x) "<function>"))

;;if linear
(define (value-text x)
  (define (plain? c) (or (char<=? #\0 c #\9) (and (char-upper-case? c) (not (char=? c #\Λ)))))
  (define (escaped c) (case c ((#\newline) "\\n") ((#\" #\\) (string #\\ c)) (else c)))
  (cond ((not (string? x)) "<function>")
        ((and (not (string=? x "")) (andmap plain? (string->list x))) x)
        (else (format "\"~{~a~}\"" (map escaped (string->list x))))))

;;if linear
(define (write-value x)
  (display (value-text x)))

;;if binary
(define (write-value x)
  (cond ((pair? x) (display "(") (write-value (car x)) (display "{separator}") (write-value (cdr x)) (display ")"))
        (else (display (atom-text x)))))

;;if memo8 commas
;; In a list of several elements the null expression is an empty slot.
(define (write-value x)
  (cond ((list? x)
         (display "(")
         (do ((tail x (cdr tail))) ((null? tail))
           (unless (and (null? (car tail)) (pair? (cdr x))) (write-value (car tail)))
           (when (pair? (cdr tail)) (display ",")))
         (display ")"))
        (else (display (atom-text x)))))

;;if memo8
(define (write-value x)
  (cond ((list? x)
         (display "(")
         (do ((tail x (cdr tail))) ((null? tail))
           (write-value (car tail))
           (when (pair? (cdr tail)) (display " ")))
         (display ")"))
        (else (display (atom-text x)))))

(define (write-value x)
  (cond ((pair? x)
         (display "(")
         (let next ((x x))
           (write-value (car x))
           (cond ((pair? (cdr x)) (display "{separator}") (next (cdr x)))
                 ((not (null? (cdr x))) (display " . ") (write-value (cdr x)))))
         (display ")"))
        (else (display (if (null? x) "NIL" (atom-text x))))))

;;if spellings
(define (print-line x)
  (cond ((assq x odd-spellings) => (lambda (texts) (display (cadr texts))))
        (else (write-value x)))
  (newline)
  x)

(define (print-line x)
  (write-value x)
  (newline)
  x)

(define (word-value word)
  (let ((signs (string->list word)))
    (cond ((string=? word "NIL") '())
          ((and (andmap (lambda (c) (memv c (string->list "0123456789+-.E"))) signs)
                (char-numeric? (car (last-pair signs)))
                (not (char=? (car (remv #\+ (remv #\- signs))) #\.))
                (string->number word)))
          (else (string->symbol word)))))

;; The next sign or atom of the input. An atom that is written without bars is given as a string.
(define (read-token)
  (define (ends-word? c) (or (eof-object? c) (char-whitespace? c) (memv c (string->list "(),;·∙"))))
  (let ((c (read-char)))
    (cond ((char-whitespace? c) (read-token))
          ((memv c (string->list "(),'")) c)
          ((memv c (string->list "·∙")) #\.)
          ((char=? c #\;) (get-line (current-input-port)) (read-token))
          ((char=? c #\|)
           (unread-char c)
           (let* ((atom (read)) (text (format "|~a|" atom)))
             (unless (andmap char-upper-case? (string->list (symbol->string atom)))
               (set! odd-spellings (cons (list atom text text) odd-spellings)))
             atom))
          (else (do ((word (list c) (cons (read-char) word)))
                    ((ends-word? (peek-char))
                     (if (equal? word '(#\.)) #\. (string-upcase (list->string (reverse word))))))))))

;; If an expression has a comma, its atoms may have blanks.
(define (read-value)
  (define tokens
    (let more ((depth 0))
      (let* ((token (read-token))
             (depth (+ depth (case token ((#\() 1) ((#\)) -1) (else 0)))))
        (cons token (if (and (<= depth 0) (not (eqv? token #\'))) '() (more depth))))))
  (define has-commas (memv #\, tokens))
  (define (next!) (let ((token (car tokens))) (set! tokens (cdr tokens)) token))
  (define (element token)
    (cond ((and has-commas (string? token) (string? (car tokens))) (element (string-append token " " (next!))))
          ((string? token) (word-value token))
          ((eqv? token #\') (list 'QUOTE (element (next!))))
          ((eqv? token #\() (elements (next!)))
          (else (if (symbol? token) token (undefined)))))
  (define (elements token)
    (case token
      ((#\)) '())
      ((#\,) (elements (next!)))
      ((#\.) (let ((end (element (next!)))) (if (eqv? (next!) #\)) end (undefined))))
      (else (let ((first (element token))) (cons first (elements (next!)))))))
  (element (next!)))

;; Runs an item, and says whether it was defined.
(define-syntax attempt
  (syntax-rules ()
    ((_ form) (guard (fault (else #f)) form #t))))

(define-syntax define-value
  (syntax-rules ()
    ((_ name form) (attempt (define-top-level-value 'name form)))))

(define-syntax show
  (syntax-rules ()
    ((_ form) (unless (attempt (print-line form)) (display "undefined\n")))))

(define (alike? x y)
  (if (and (pair? x) (pair? y))
      (and (alike? (car x) (car y)) (alike? (cdr x) (cdr y)))
      (same? x y)))

;;if floats
(define-syntax check
  (syntax-rules ()
    ((_ left other ...) (show (let ((value left)) (truth-value (and (alike? value other) ...)))))))

(define-syntax check
  (syntax-rules ()
    ((_ left other ...) (show (let ((value left)) (truth-value (and (equal? value other) ...)))))))

(define-syntax check-undefined
  (syntax-rules ()
    ((_ form) (print-line (truth-value (not (attempt form)))))))
