import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Base64;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.LexerInterpreter;
import org.antlr.v4.runtime.ParserInterpreter;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.tool.Grammar;

/**
 * Parses texts with ANTLR's own interpreter. A line of input has the path of a combined grammar, a start rule and a text in
 * Base64. The answer is "tree" and the tree in Base64, "rejected", or "refused" for a grammar that does not build.
 */
class AntlrTrees {
    static class Rejected extends RuntimeException {}

    static final BaseErrorListener STOP = new BaseErrorListener() {
        @Override
        public void syntaxError(Recognizer<?, ?> by, Object token, int line, int column, String message, RecognitionException cause) {
            throw new Rejected();
        }
    };

    static String parse(Grammar grammar, String start, String text) throws Exception {
        LexerInterpreter lexer = grammar.createLexerInterpreter(CharStreams.fromString(text));
        ParserInterpreter parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
        for (Recognizer<?, ?> part : new Recognizer<?, ?>[] {lexer, parser}) {
            part.removeErrorListeners();
            part.addErrorListener(STOP);
        }
        try {
            String tree = parser.parse(grammar.getRule(start).index).toStringTree(parser);
            return "tree " + Base64.getEncoder().encodeToString(tree.getBytes("UTF-8"));
        } catch (Rejected rejected) {
            return "rejected";
        }
    }

    public static void main(String[] ignored) throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        PrintStream answers = System.out;
        System.setOut(System.err);
        String path = null;
        Grammar grammar = null;
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] fields = line.split("\t", -1);
            try {
                if (!fields[0].equals(path)) {
                    path = fields[0];
                    grammar = null;
                    Tool tool = new Tool(new String[] {"-encoding", "UTF-8"});
                    Grammar loaded = tool.loadGrammar(path);
                    grammar = tool.getNumErrors() == 0 ? loaded : null;
                }
                String text = new String(Base64.getDecoder().decode(fields[2]), "UTF-8");
                answers.println(grammar == null ? "refused" : parse(grammar, fields[1], text));
            } catch (RuntimeException | StackOverflowError crash) {
                answers.println("refused");
            }
        }
    }
}
