%token NUMBER
%left '+'
%%
sum : sum '+' sum
    | sum '*' sum
    | NUMBER
    ;
