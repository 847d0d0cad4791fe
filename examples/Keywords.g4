grammar Keywords;
test  : IF NAME EOF ;
NAME  : [a-z]+ ;
IF    : 'if' ;
SPACE : ' ' -> skip ;
