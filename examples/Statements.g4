grammar Statements;

program   : statement* EOF ;
statement : 'let' NAME '=' sum ';'
          | 'if' '(' sum ')' '{' statement* '}'
          ;
sum       : sum ('+' | '-') product | product ;
product   : product '*' atom | atom ;
atom      : NAME | NUMBER | '(' sum ')' ;

NAME    : [a-z]+ ;
NUMBER  : [0-9]+ ;
COMMENT : '/*' .*? '*/' -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;

// %accept let x = 2 * (y + 1);
// %reject let let = 1;
