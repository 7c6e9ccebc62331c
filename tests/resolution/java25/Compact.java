record Greeting(String text) {}

List<Greeting> greetings = new ArrayList<>();

String first() { return greetings.get(0).text(); }

void main() {
    greetings.add(new Greeting("hello"));
    System.out.println(first().toUpperCase(Locale.ROOT));
}
