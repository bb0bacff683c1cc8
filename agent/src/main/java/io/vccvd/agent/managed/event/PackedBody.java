package io.vccvd.agent.managed.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** A notification's content as bytes, which are few, can be counted, and keep nothing else alive. */
final class PackedBody {
    private PackedBody() {}

    static byte[] pack(Container body) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(128);
        write(body, out);
        return out.toByteArray();
    }

    static Container unpack(SchemaNode type, byte[] bytes) {
        return readContainer(type, ByteBuffer.wrap(bytes));
    }

    private static void write(DataNode node, ByteArrayOutputStream out) {
        switch (node) {
            case Container container -> {
                List<DataNode> children = container.children();
                write(children.size(), out);
                for (DataNode child : children) {
                    write(child.schema().slot(), out);
                    write(child, out);
                }
            }
            case EntryList list -> {
                List<Container> entries = list.stream().toList();
                write(entries.size(), out);
                entries.forEach(entry -> write(entry, out));
            }
            case DataNode.LeafList leaves -> {
                write(leaves.values().size(), out);
                leaves.values().forEach(value -> write(value, out));
            }
            case DataNode.Leaf leaf -> write(leaf.value(), out);
        }
    }

    private static void write(String text, ByteArrayOutputStream out) {
        byte[] bytes = text.getBytes(UTF_8);
        write(bytes.length, out);
        out.writeBytes(bytes);
    }

    /** Seven bits to a byte, the lowest first. The top bit says that more follow. */
    private static void write(int number, ByteArrayOutputStream out) {
        out.write(number < 0x80 ? number : number | 0x80);
        if (number >= 0x80) {
            write(number >>> 7, out);
        }
    }

    private static Container readContainer(SchemaNode schema, ByteBuffer in) {
        Container.Builder container = Container.builder(schema);
        for (int left = readNumber(in); left > 0; left--) {
            SchemaNode child = schema.children().get(readNumber(in));
            container.put(
                    switch (child.kind()) {
                        case CONTAINER -> readContainer(child, in);
                        case LIST -> EntryList.of(child, readAll(in, () -> readContainer(child, in)).stream());
                        case LEAF_LIST -> new DataNode.LeafList(child, readAll(in, () -> readText(in)));
                        case LEAF -> new DataNode.Leaf(child, readText(in));
                    });
        }
        return container.build();
    }

    private static <T> List<T> readAll(ByteBuffer in, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        for (int left = readNumber(in); left > 0; left--) {
            items.add(item.get());
        }
        return items;
    }

    private static String readText(ByteBuffer in) {
        byte[] bytes = new byte[readNumber(in)];
        in.get(bytes);
        return new String(bytes, UTF_8);
    }

    private static int readNumber(ByteBuffer in) {
        int low = in.get();
        return low >= 0 ? low : (low & 0x7F) | (readNumber(in) << 7);
    }
}
