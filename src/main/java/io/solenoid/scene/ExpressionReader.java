package io.solenoid.scene;

import com.ezylang.evalex.config.ExpressionConfiguration;
import com.ezylang.evalex.config.FunctionDictionaryIfc;
import com.ezylang.evalex.data.EvaluationValue;
import com.ezylang.evalex.functions.AbstractFunction;
import com.ezylang.evalex.functions.FunctionIfc;
import com.ezylang.evalex.functions.FunctionParameter;
import com.ezylang.evalex.operators.OperatorIfc;
import com.ezylang.evalex.parser.ASTNode;
import com.ezylang.evalex.parser.ParseException;
import com.ezylang.evalex.parser.Token;
import io.solenoid.io.BadInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;

/** Reads the expressions of one scene. EvalEx parses them, and evaluates nothing. */
final class ExpressionReader {
  private static final int MOST_CHARACTERS = 1000;

  /** Constants that build on each other could otherwise double it with each line. */
  private static final int MOST_TERMS = 1000;

  private static final ExpressionConfiguration GRAMMAR =
      ExpressionConfiguration.builder()
          .arraysAllowed(false)
          .structuresAllowed(false)
          .implicitMultiplicationAllowed(false)
          // So that -x^2 is negative, and 2^-1 is a half.
          .powerOfPrecedence(OperatorIfc.OPERATOR_PRECEDENCE_UNARY)
          .functionDictionary(new AnyFunction())
          .build();

  private final Map<String, Expression> names = new LinkedHashMap<>();

  /** Lets the parser accept any call, so that the errors about functions are worded here. */
  @FunctionParameter(name = "arguments", isVarArg = true)
  private static final class AnyFunction extends AbstractFunction implements FunctionDictionaryIfc {
    @Override
    public FunctionIfc getFunction(String name) {
      return this;
    }

    @Override
    public void addFunction(String name, FunctionIfc function) {
      throw new UnsupportedOperationException();
    }

    @Override
    public EvaluationValue evaluate(
        com.ezylang.evalex.Expression expression, Token token, EvaluationValue... arguments) {
      throw new UnsupportedOperationException();
    }
  }

  ExpressionReader() {
    for (int i = 0; i < Expression.VARIABLES.size(); i++) {
      names.put(Expression.VARIABLES.get(i), new Expression.Variable(i));
    }
    names.put("pi", new Expression.Literal(Math.PI));
  }

  /** Reads a scene's {@code constants}. Each may use those before it. */
  void define(Entry section) {
    if (section.kind != Entry.Kind.KEYS) {
      throw section.error(
          "expected names with values, such as {Re: 100}, but found " + section.describe() + ".");
    }
    section.keys.forEach(
        (name, value) -> {
          if (!name.matches("[a-z_][a-z0-9_]*") || names.containsKey(name)) {
            throw value.error(
                "choose another name. A constant's has letters, digits and _, ignores letter case,"
                    + " and is none of x, y, z, t and pi.");
          }
          names.put(name, value.expression());
        });
  }

  Expression read(Entry entry) {
    String text = entry.text();
    if (text.length() > MOST_CHARACTERS) {
      throw entry.error(
          "an expression has at most "
              + MOST_CHARACTERS
              + " characters. Name its parts under constants.");
    }
    try {
      // The space keeps the columns.
      return read(
          entry,
          new com.ezylang.evalex.Expression(text.replace("**", "^ "), GRAMMAR)
              .getAbstractSyntaxTree());
    } catch (ParseException e) {
      throw mistake(entry, e.getStartPosition(), e.getMessage() + ".");
    } catch (NoSuchElementException
        | NullPointerException
        | IndexOutOfBoundsException
        | ArithmeticException e) {
      // The parser fails so on some misplaced commas and brackets.
      throw mistake(entry, 1, "Check its brackets and commas.");
    }
  }

  private Expression read(Entry entry, ASTNode node) {
    Token token = node.getToken();
    String name = token.getValue().toLowerCase(Locale.ROOT);
    int column = token.getStartPosition();
    List<Expression> arguments =
        node.getParameters().stream().map(each -> read(entry, each)).toList();
    Operation operation;
    switch (token.getType()) {
      case NUMBER_LITERAL -> {
        if (!Entry.isNumber(name)) {
          throw mistake(entry, column, "Write numbers in decimal, up to 1e308.");
        }
        return new Expression.Literal(Double.parseDouble(name));
      }
      case VARIABLE_OR_CONSTANT -> {
        return known(entry, column, name, names, "name");
      }
      case FUNCTION -> operation = known(entry, column, name, Operation.FUNCTIONS, "function");
      case INFIX_OPERATOR ->
          operation = known(entry, column, name, new TreeMap<>(Operation.INFIX), "operator");
      default -> {
        if (name.equals("+") && arguments.size() == 1) {
          return arguments.get(0);
        }
        if (!name.equals("-") || arguments.size() != 1) {
          throw mistake(entry, column, "Only arithmetic is allowed.");
        }
        operation = Operation.NEGATE;
      }
    }
    if (arguments.size() != operation.arity()) {
      throw mistake(
          entry,
          column,
          name + " takes " + (operation.arity() == 1 ? "one argument." : "two arguments."));
    }
    Expression result =
        Expression.call(
            operation,
            arguments.get(0),
            arguments.size() > 1 ? arguments.get(1) : new Expression.Literal(0));
    if (result instanceof Expression.Literal literal && !Double.isFinite(literal.value())) {
      throw mistake(entry, column, "The result of " + name + " is not finite.");
    }
    if (result.leaves().count() > MOST_TERMS) {
      throw mistake(
          entry, column, "With its constants it has over " + MOST_TERMS + " terms. Simplify it.");
    }
    return result;
  }

  private static <V> V known(
      Entry entry, int column, String name, Map<String, V> table, String kind) {
    V found = table.get(name);
    if (found == null) {
      throw mistake(
          entry,
          column,
          "The "
              + kind
              + " '"
              + name
              + "' is unknown. "
              + Spelling.advise(name, List.copyOf(table.keySet())));
    }
    return found;
  }

  private static BadInputException mistake(Entry entry, int column, String problem) {
    return entry.error(
        "expected a number such as 0.5 or 1e-5, but found "
            + entry.describe()
            + ". As an expression it fails at column "
            + column
            + ": "
            + problem);
  }
}
