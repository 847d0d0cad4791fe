%token NUMBER IF THEN ELSE PRINT
%left '+' '-'

%%

statement : PRINT expression
          | IF expression THEN statement
          | IF expression THEN statement ELSE statement
          ;

expression : expression '+' expression { $$ = $1 + $3; }
           | expression '-' expression { $$ = $1 - $3; }
           | expression '*' expression { $$ = $1 * $3; }
           | '(' expression ')'        { $$ = $2; }
           | NUMBER
           ;
