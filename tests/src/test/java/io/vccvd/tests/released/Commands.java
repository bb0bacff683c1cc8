package io.vccvd.tests.released;

import io.vccvd.tests.lab.Lab;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The commands, flags and arguments that picocli finds in a program. */
final class Commands {
    private final Inventory inventory = new Inventory();

    private Commands() {}

    static Inventory of(ClassLoader loader, String mainClass) {
        Commands commands = new Commands();
        commands.describe(Lab.io(() -> loader.loadClass("picocli.CommandLine$Model$CommandSpec")
                .getMethod("forAnnotatedObject", Object.class)
                .invoke(null, loader.loadClass(mainClass))));
        return commands.inventory;
    }

    private void describe(Object command) {
        String subject = (String) get(command, "qualifiedName");
        inventory.promise(subject, "command");
        for (Object option : (List<?>) get(command, "options")) {
            for (String name : (String[]) get(option, "names")) {
                describe(subject, name, option);
                inventory.promise(subject + " " + name, "takes " + get(option, "arity"));
                inventory.promise(subject + " " + name, "means " + get(option, "longestName"));
            }
        }
        for (Object argument : (List<?>) get(command, "positionalParameters")) {
            describe(subject, "argument " + get(get(argument, "index"), "min"), argument);
        }
        ((Map<?, ?>) get(command, "subcommands")).values().forEach(sub -> describe(get(sub, "getCommandSpec")));
    }

    private void describe(String command, String name, Object argument) {
        String subject = command + " " + name;
        inventory.promise(subject, "exists");
        if ((Boolean) get(argument, "required")) {
            inventory.demand(command, name);
        }
        if (get(argument, "type") instanceof Class<?> type) {
            if (List.of(int.class, Integer.class, long.class, Long.class).contains(type)) {
                long most = List.of(int.class, Integer.class).contains(type) ? Integer.MAX_VALUE : Long.MAX_VALUE;
                inventory.demand(subject, "a number in " + (-most - 1) + ".." + most);
            } else if (type.isEnum()) {
                inventory.demand(subject, "one of its values");
            }
        }
        // Not interpolated, so that it names the environment variable and not its value here.
        Object fallback = Lab.io(() -> argument.getClass()
                .getMethod("defaultValueString", boolean.class)
                .invoke(argument, false));
        if (!List.of("null", "false").contains(String.valueOf(fallback))) {
            inventory.promise(subject, "default " + fallback);
        }
        if (get(argument, "completionCandidates") instanceof Iterable<?> values) {
            values.forEach(value ->
                    inventory.promise(subject, "value " + value.toString().toLowerCase(Locale.ROOT)));
        }
    }

    private static Object get(Object model, String property) {
        return Lab.io(() -> model.getClass().getMethod(property).invoke(model));
    }
}
