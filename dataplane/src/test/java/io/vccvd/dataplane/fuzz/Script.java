package io.vccvd.dataplane.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A fuzzer's input, read as a conversation. Any bytes are a script. Its steps have a mark between them, not a length
 * before them, so that a byte which is inserted changes one step alone.
 *
 * @param variant a byte that chooses the configuration
 */
public record Script(int variant, List<Step> steps) {
    private static final String MARK = "\u00fa\u00ce\u00d5";
    private static final int MAX_STEPS = 32;

    /**
     * One packet, or one piece of a stream.
     *
     * @param control a byte whose low half is for the target, and whose high half chooses the pause that follows
     * @param content a character for each byte
     */
    public record Step(int control, String content) {
        public static Step hex(int control, String hex) {
            return of(control, HexFormat.of().parseHex(hex.replace(" ", "")));
        }

        public static Step of(int control, byte[] bytes) {
            return new Step(control, new String(bytes, ISO_8859_1));
        }

        public byte[] bytes() {
            return content.getBytes(ISO_8859_1);
        }

        public boolean has(int flag) {
            return (control & flag) != 0;
        }

        /** From 1 ms to 33 s. */
        public int pauseMillis() {
            return 1 << (control >> 4);
        }
    }

    public static Script of(int variant, Step... steps) {
        return new Script(variant, List.of(steps));
    }

    static Script read(byte[] input) {
        if (input.length == 0) {
            return of(0);
        }
        return new Script(
                input[0] & 0xFF,
                Stream.of(new String(input, 1, input.length - 1, ISO_8859_1).split(MARK))
                        .filter(step -> !step.isEmpty())
                        .limit(MAX_STEPS)
                        .map(step -> new Step(step.charAt(0), step.substring(1)))
                        .toList());
    }

    public boolean has(int flag) {
        return (variant & flag) != 0;
    }

    byte[] encode() {
        return steps.stream()
                .map(step -> (char) step.control + step.content)
                .collect(Collectors.joining(MARK, Character.toString(variant), ""))
                .getBytes(ISO_8859_1);
    }
}
