namespace SwaGp.IO;

/// <summary>Collects a column in which few texts recur, so that each is stored and interpreted once.</summary>
internal sealed class TextColumn
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codeOf = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<int> codes = [];
    private int last = -1;

    /// <summary>Each text, with the line on which it first stands.</summary>
    public List<(string Text, int Line)> Distinct { get; } = [];

    public void Add(ReadOnlySpan<char> text, int line)
    {
        if ((last < 0 || !text.SequenceEqual(Distinct[last].Text)) && !codeOf.TryGetValue(text, out last))
        {
            last = Distinct.Count;
            Distinct.Add((text.ToString(), line));
            codeOf.Dictionary[Distinct[last].Text] = last;
        }

        codes.Add(last);
    }

    /// <summary>The meaning of each row's text.</summary>
    public T[] Interpret<T>(Func<string, int, T> meaning)
    {
        var meanings = Distinct.ConvertAll(entry => meaning(entry.Text, entry.Line));
        var result = new T[codes.Count];
        for (var row = 0; row < result.Length; row++)
        {
            result[row] = meanings[codes[row]];
        }

        return result;
    }
}
