import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.Tool;
import org.antlr.v4.tool.ANTLRMessage;
import org.antlr.v4.tool.ANTLRToolListener;

/** Runs ANTLR once for each line of input, which holds its arguments, and answers with a line of its messages. */
class AntlrOracle {
    public static void main(String[] ignored) throws Exception {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        // ANTLR prints some of its complaints itself, which would put the answers out of step.
        PrintStream answers = System.out;
        System.setOut(System.err);
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            List<String> said = new ArrayList<>();
            Tool tool = new Tool(line.split("\t"));
            tool.addListener(new ANTLRToolListener() {
                public void info(String message) {}

                public void error(ANTLRMessage message) {
                    said.add(tool.errMgr.getMessageTemplate(message).render());
                }

                public void warning(ANTLRMessage message) {
                    error(message);
                }
            });
            try {
                tool.processGrammarsOnCommandLine();
            } catch (RuntimeException | StackOverflowError crash) {
                said.add("error: " + crash);
            }
            answers.println(String.join("\t", said).replaceAll("[\r\n]", " "));
        }
    }
}
