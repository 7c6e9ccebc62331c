/** A stack that should own its nodes. The code action "Add owner parameters to Node" says so. */
public class Stack {
    private Node head;

    public void push(String value) {
        Node node = new Node();
        node.value = value;
        node.next = head;
        head = node;
    }

    public String pop() {
        String value = head.value;
        head = head.next;
        return value;
    }
}

class Node {
    String value;
    Node next;
}
