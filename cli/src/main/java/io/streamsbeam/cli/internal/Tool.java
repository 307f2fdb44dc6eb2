package io.streamsbeam.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.cli.internal.help.OptionsHelp;
import io.streamsbeam.cli.internal.shell.Errors;
import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import java.io.PrintWriter;
import java.lang.reflect.Constructor;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Runs one command line in a given shell. */
public final class Tool {
  private final Shell shell;

  public Tool(Shell shell) {
    this.shell = shell;
  }

  public static boolean needsInstanceClasses(List<String> arguments) {
    return Subcommands.neededFor(ArgumentOrder.withHelpLast(arguments)).stream()
        .anyMatch(entry -> entry.name().equals("instance"));
  }

  /** Runs the command, reports what goes wrong, and returns the exit status. */
  public int run(String... arguments) {
    RootCommand root = new RootCommand();
    try {
      List<String> words = ArgumentOrder.withHelpLast(List.of(arguments));
      if (ArgumentOrder.namesJar(words)) {
        words = ArgumentOrder.forApplication(words);
      } else if (OptionsHelp.answer(words, shell.out())) {
        return ExitStatus.DONE;
      }
      CommandLine line = commandLine(root, words);
      CommandLine.ParseResult parsed = line.parseArgs(words.toArray(String[]::new));
      if (root.help) {
        OptionsHelp.document(line.getCommandSpec());
      }
      if (!parsed.hasSubcommand() && !root.help && !root.version) {
        line.usage(line.getErr());
        return ExitStatus.BAD_INPUT;
      }
      return new CommandLine.RunLast().execute(parsed);
    } catch (ParameterException e) {
      return Errors.reportUsage(e, shell);
    } catch (CommandLine.ExecutionException e) {
      return Errors.report(e.getCause() == null ? e : e.getCause(), shell, root.verbose);
    } catch (RuntimeException | LinkageError | VirtualMachineError e) {
      return Errors.report(e, shell, root.verbose);
    } finally {
      shell.out().flush();
      shell.err().flush();
    }
  }

  CommandLine commandLine(RootCommand root, List<String> arguments) {
    CommandLine line = new CommandLine(root, this::create);
    for (Subcommands.Entry entry : Subcommands.neededFor(arguments)) {
      line.addSubcommand(entry.name(), entry.load());
    }
    for (CommandLine command : line.getSubcommands().values()) {
      acceptUnmatched(command.getCommandSpec(), command.getCommandSpec());
    }
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(26)
        .setColorScheme(CommandLine.Help.defaultColorScheme(ansi()))
        .setOut(new PrintWriter(shell.out(), true, UTF_8))
        .setErr(new PrintWriter(shell.err(), true, UTF_8));
  }

  /** Picocli overlooks {@code @Unmatched} in a mixin, which is where pipeline options collect. */
  private static void acceptUnmatched(CommandSpec command, CommandSpec part) {
    for (CommandSpec mixin : part.mixins().values()) {
      mixin.unmatchedArgsBindings().forEach(command::addUnmatchedArgsBinding);
      acceptUnmatched(command, mixin);
    }
  }

  private Ansi ansi() {
    return shell.outIsTerminal() && shell.colour() ? Ansi.ON : Ansi.OFF;
  }

  /** A command or mixin gets the shell if it has a constructor that takes just that. */
  private <T> T create(Class<T> type) throws Exception {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (List.of(constructor.getParameterTypes()).equals(List.of(Shell.class))) {
        constructor.setAccessible(true);
        return type.cast(constructor.newInstance(shell));
      }
    }
    return CommandLine.defaultFactory().create(type);
  }
}
