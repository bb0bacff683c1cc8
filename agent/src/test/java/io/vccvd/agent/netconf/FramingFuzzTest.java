package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Both framings of RFC 6242, against a second reading of its grammar. Each step is what one read returns. */
class FramingFuzzTest extends FuzzTarget {
    private static final int CHUNKED = 1;
    private static final int LIMIT = 100;
    private static final Pattern CHUNK = Pattern.compile("#([1-9][0-9]{0,8})\n");

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                Script.of(0, new Step(0, "\n<a>]]></a>]]>"), new Step(0, "]]> " + "b".repeat(LIMIT) + "]]>]]>\n")),
                Script.of(CHUNKED, new Step(0, "\n#2\n<a\n#1"), new Step(0, "0\n/>\n##\n]]>]\n##\n\n#1\nb\n##\n")),
                Script.of(CHUNKED, new Step(0, "\n#99\n" + "c".repeat(99) + "\n#1\nc\n##\n")));
    }

    @Override
    protected boolean play(Script script) {
        FramedInput input = new FramedInput(
                new SequenceInputStream(Collections.enumeration(script.steps().stream()
                        .filter(step -> !step.content().isEmpty())
                        .map(step -> new ByteArrayInputStream(step.bytes()))
                        .toList())),
                LIMIT);
        if (script.has(CHUNKED)) {
            input.useChunks();
        }
        List<String> messages = new ArrayList<>();
        boolean clean = true;
        try {
            for (Optional<byte[]> next = input.read(); next.isPresent(); next = input.read()) {
                messages.add(new String(next.get(), ISO_8859_1));
            }
        } catch (IOException _) {
            clean = false;
        }
        List<String> expected = new ArrayList<>();
        String stream = script.steps().stream().map(Step::content).collect(Collectors.joining());
        assertThat(clean).as("it ends between messages").isEqualTo(split(stream, script.has(CHUNKED), expected));
        assertThat(messages).isEqualTo(expected);
        return clean;
    }

    /** Adds the messages before the first fault, and says whether there was none. */
    private static boolean split(String stream, boolean chunked, List<String> messages) {
        String rest = stream;
        while (rest.length() - rest.stripLeading().length() <= LIMIT + 1) {
            rest = rest.stripLeading();
            if (rest.isEmpty()) {
                return true;
            }
            StringBuilder message = new StringBuilder();
            int end = chunked || (messages.isEmpty() && rest.startsWith("#"))
                    ? readChunks(rest, message)
                    : readToMarker(rest, message);
            if (end < 0 || message.length() > LIMIT) {
                return false;
            }
            messages.add(message.toString());
            rest = rest.substring(end);
        }
        return false;
    }

    private static int readToMarker(String text, StringBuilder message) {
        int marker = text.indexOf("]]>]]>");
        message.append(text, 0, Math.max(0, marker));
        return marker < 0 ? -1 : marker + 6;
    }

    private static int readChunks(String text, StringBuilder message) {
        int at = 0;
        for (Matcher chunk = CHUNK.matcher(text);
                chunk.region(at, text.length()).lookingAt();
                at++) {
            at = chunk.end() + Integer.parseInt(chunk.group(1));
            if (!text.startsWith("\n", at)) {
                return -1;
            }
            message.append(text, chunk.end(), at);
        }
        return at > 0 && text.startsWith("##\n", at) ? at + 3 : -1;
    }
}
