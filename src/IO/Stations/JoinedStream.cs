namespace SwaGp.IO;

/// <summary>Reads one stream and then another, and closes neither.</summary>
internal sealed class JoinedStream(Stream first, Stream second) : Stream
{
    /// <summary>The last byte read that was not zero.</summary>
    public byte LastByte { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = first.Read(buffer) is > 0 and var read ? read : second.Read(buffer);
        LastByte = buffer[..count].TrimEnd((byte)0) is [.., var last] ? last : LastByte;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
