namespace SwaGp.Compute;

/// <summary>
/// The layout of a few numbers for each of many lines, which are frequencies or stations. Lines come in blocks, and a block has a row
/// for each of its numbers. So a loop reaches the lines beside its own at fixed offsets, or loads them as a vector.
/// </summary>
internal static class LineTable
{
    public const int Block = 32;

    public static int Index(int line, int d, int depth) => (line / Block * depth + d) * Block + line % Block;

    /// <summary>The table of a value for each line and depth. Zeros fill the last block up.</summary>
    public static TValue[] Create<TValue>(int lines, int depth, Func<int, int, TValue> value)
    {
        var table = new TValue[VectorEvaluator.RoundUp(lines, Block) * depth];
        for (int line = 0; line < lines; line++)
        {
            for (int d = 0; d < depth; d++)
            {
                table[Index(line, d, depth)] = value(line, d);
            }
        }

        return table;
    }
}
